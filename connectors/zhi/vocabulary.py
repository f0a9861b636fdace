"""The hub's words for the codes in which ZHI differs from ETIM xChange."""

from catalog.etim_codes import pairs

ATTRIBUTE_TYPES = pairs("""
    M translated_text  T text  N number  R range  L boolean  D date  S select  MS multi_select
    REF reference
""")

# Each unit as a power of ten of the hub's own. The first is used where ZHI has named none.
LENGTH_UNITS = {"MMT": 0, "CMT": 1, "DMT": 2, "MTR": 3, "KMT": 6}
WEIGHT_UNITS = {"KGM": 0, "MGM": -6, "GRM": -3, "TNE": 3}
VOLUME_UNITS = {"LTR": -3, "MLT": -6, "MMQ": -9, "MTQ": 0}
