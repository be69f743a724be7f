"""takt's benchmarks. scripts/bench runs them; docs/performance.md gives the method."""
