"""A pytest plugin: tells release 0.1's stand-in for Home Assistant of the keys announced since.

It refuses every key that it does not know. scripts/test-home-assistant tries these on the real one.
"""


def pytest_collection_finish():
    from testbed import home_assistant

    if hasattr(home_assistant, "COMMON_KEYS"):
        home_assistant.COMMON_KEYS |= {"enabled_by_default", "retain"}
