"""The study file: reading it, checking it, and the design space that it defines."""
