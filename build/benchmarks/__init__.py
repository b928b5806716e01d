"""Benchmarks, as ratios to peers in the same run. Each bench_NAME.py has a run(bench)."""
