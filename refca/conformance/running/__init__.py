"""Put a case to a function, to a command, or through a folder to a person."""
