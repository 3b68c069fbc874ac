"""What `failures --restore` shows and writes: its `tables`, its `chart`, the `pdf` of both, and its `files`."""
