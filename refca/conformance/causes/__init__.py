"""Find the likely cause of a failure, by making known mistakes on purpose and comparing."""
