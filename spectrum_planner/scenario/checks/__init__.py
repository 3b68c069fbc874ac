"""The checks that span several cells, with a file for each table. They put rows in normal form, and note faults."""
