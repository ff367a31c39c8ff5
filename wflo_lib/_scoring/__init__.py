"""From a `Problem` to a `Score`: what is compiled from it, its constraints, and the goals."""
