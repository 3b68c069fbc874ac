"""The PDF reports: which pages they have, and what each says. `blocks` hands them to Typst."""
