"""From S to its axes, and all that is read from them."""
