from hypothesis import settings

# The same examples in every run, and no deadline, which a first compilation would miss.
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")
