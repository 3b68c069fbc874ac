"""Speed, memory and plan quality, on seeded scenarios. Run `python -m benchmarks --help`."""
