"""The ZHI repository as its reference describes it. It knows nothing of the mapping."""
