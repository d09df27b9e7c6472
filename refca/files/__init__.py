"""Reading tables, records and histories as people save them."""
