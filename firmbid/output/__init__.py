"""From a result to files and to the terminal."""
