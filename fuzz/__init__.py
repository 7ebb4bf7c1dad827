"""A coverage-guided fuzzer for the readers and the checker: ``python -m fuzz``.

`targets` says what is tried and what counts as a finding, `seeds` makes the inputs to start from, and `__main__` hands
both to Atheris. A finding is mended, and its input becomes a test in tests/checker/test_fuzz.py.
"""
