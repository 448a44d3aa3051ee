"""One module for each group of figures, with a function `run`."""
