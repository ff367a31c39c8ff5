"""The method ``best``, and the stages that it is made of."""
