format: jb-book
root: book/introduction
parts:
  - caption: In brief
    chapters:
      - file: book/verdict
  - caption: The model
    numbered: 1
    chapters:
      - file: notebooks/01-one-wake
      - file: notebooks/02-many-wakes
      - file: notebooks/03-wind-power-cost
      - file: notebooks/04-playground
  - caption: The search
    numbered: 1
    chapters:
      - file: notebooks/05-why-hard
      - file: notebooks/06-classic-aco
      - file: notebooks/07-ants-for-wind-farms
      - file: notebooks/08-fast-kernel
  - caption: The paper, rerun
    numbered: 1
    chapters:
      - file: notebooks/09-case-a
      - file: notebooks/10-case-b
      - file: notebooks/11-case-c
      - file: notebooks/12-replication-report
  - caption: Does it hold?
    numbered: 1
    chapters:
      - file: notebooks/13-where-the-gain-comes-from
      - file: notebooks/14-is-it-the-pheromone
  - caption: Further
    numbered: 1
    chapters:
      - file: notebooks/15-real-turbines
      - file: notebooks/16-beating-the-records
      - file: notebooks/17-your-own-site
      - file: notebooks/18-which-wake-is-right
      - file: notebooks/19-your-own-model
  - caption: A real farm
    numbered: 1
    chapters:
      - file: notebooks/20-what-wakes-do-to-a-turbine
      - file: notebooks/21-cables
      - file: notebooks/22-what-the-energy-costs
      - file: notebooks/23-no-one-best-farm
  - caption: The evidence
    numbered: 1
    chapters:
      - file: notebooks/24-records-and-speed
  - caption: A site that varies
    numbered: 1
    chapters:
      - file: notebooks/25-hills-and-houses
      - file: notebooks/26-depth-and-neighbours
  - caption: Using the book
    chapters:
      - file: book/paper
      - file: book/rerunning
      - file: book/studies
      - file: book/teaching
  - caption: Reference
    chapters:
      - file: book/commands
      - file: book/formats
      - file: book/wakes
      - file: book/farm-design
      - file: book/varying-site
      - file: book/api
      - file: book/notation
      - file: book/glossary
      - file: book/bibliography
