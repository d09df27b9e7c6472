"""The types of input, validated and labelled: tables, records and histories."""
