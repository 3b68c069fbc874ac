"""Where a table lies in its sheet: the header among titles, the data among remarks, and the columns as typed."""
