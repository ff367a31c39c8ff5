// Connects the controls of every animation player on the page. Safe to run more than once.
for (const player of document.querySelectorAll(".wflo-player:not([data-frame])")) {
  const frames = player.dataset.frames.split(" ");
  const image = player.querySelector("img");
  const button = player.querySelector("button");
  const slider = player.querySelector("input");
  const counter = player.querySelector(".wflo-player-count");
  const last = frames.length - 1;
  let timer = null;

  const show = (frame) => {
    player.dataset.frame = slider.value = frame;
    image.src = frames[frame];
    counter.textContent = `${frame + 1} / ${frames.length}`;
  };
  const pause = () => {
    clearInterval(timer);
    timer = null;
    button.textContent = "Play";
  };
  const advance = () => {
    show(Math.min(slider.valueAsNumber + 1, last));
    if (slider.valueAsNumber === last) pause();
  };
  const toggle = () => {
    if (timer !== null) return pause();
    if (slider.valueAsNumber === last) show(0);
    timer = setInterval(advance, Number(player.dataset.interval));
    button.textContent = "Pause";
  };
  const seek = (frame) => {
    pause();
    show(Math.max(0, Math.min(frame, last)));
  };

  button.addEventListener("click", toggle);
  image.addEventListener("click", toggle);
  slider.addEventListener("input", () => seek(slider.valueAsNumber));
  player.addEventListener("keydown", (event) => {
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    const now = slider.valueAsNumber;
    const target = { ArrowLeft: now - 1, ArrowRight: now + 1, Home: 0, End: last }[event.key];
    if (target !== undefined) seek(target);
    else if (event.key === " " && event.target === slider) toggle();
    else return;
    // The book's theme would otherwise turn the page on an arrow key.
    event.preventDefault();
    event.stopPropagation();
  });
  button.disabled = slider.disabled = false;
  show(0);
}
