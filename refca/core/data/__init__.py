"""The door: tables, records and histories, checked and labelled."""
