"""ZHI's own lists of codes, where they differ from ETIM xChange's."""

from babel import Locale

from catalog.etim_codes import pairs

ATTRIBUTE_TYPES = pairs("""
    M translated_text  T text  N number  R range  L boolean  D date  S select  MS multi_select
    REF reference
""")

# Each unit as a power of ten of the hub's own. The first is used where ZHI has named none.
LENGTH_UNITS = {"MMT": 0, "CMT": 1, "DMT": 2, "MTR": 3, "KMT": 6}
WEIGHT_UNITS = {"KGM": 0, "MGM": -6, "GRM": -3, "TNE": 3}
VOLUME_UNITS = {"LTR": -3, "MLT": -6, "MMQ": -9, "MTQ": 0}


def _series(form: str, spans: str) -> set[str]:
    ends = (span.split("-") for span in spans.split())
    return {form.format(n) for each in ends for n in range(int(each[0]), int(each[-1]) + 1)}


_HAZARDS = """
    200-211 220-231 240-242 250-252 260-261 270-272 280-284 290 300-305 310-320 330-336 340-341
    350-351 360-362 370-373 400-402 410-413 420 441
"""
_EU_HAZARDS = "6 14 18-19 29 31-32 44 59 66 70-71 201-211 380-381 401 430-431 440-441 450-451"
_PRECAUTIONS = """
    101-103 201-202 210-212 220 222-223 230-235 240-244 250-251 260-264 270-273 280 282-284
    301-306 308 310-315 320-321 330-338 340 342 351-353 360-364 370-373 375-378 380-381 390-391
    401-407 410-413 420 501-503
"""
_PROVISIONS = """
    16 23 32 37-39 43 45 47-48 59-62 65-66 103 105 113 119 122 127 131 135 138 141-142 144-145
    152-153 163 168-169 172 177-178 181-183 186 188 190-191 194 196 198-199 201 203 205 207-208
    210 215-221 224-228 230 235-244 247 249-252 266-267 270-274 278-280 283-284 286 288-291 293
    295-296 300 302-307 309-312 314-319 321-322 324-328 332-340 342-361 363-373 375-379 382-383
    385-386 501-526 528-558 560-566 568 581 584 586-588 590-594 596-598 600-603 607 609-611
    613-614 616-618 623 625 632-633 635-640 642-648 650-655 657-660 662-669
"""
_CLASSES = "1 2.1 2.2 2.3 3 4.1 4.2 4.3 5.1 5.2 6.1 6.2 8 9"
_DATABASES = """
    BRE_EPD_Hub ECOSMDP ENVIRONDEC EPD_IRELAND EPD_ITALY EPD-NORWAY_DIGI IBU_DATA ITBPOLAND MRPI
    OEKOBAU.DAT
"""
# The fields for which ZHI takes only what is on a list of its own.
LISTS: dict[str, set[str]] = {
    "hazardClass": {*_CLASSES.split(), "7"},
    "hazardLabel": {*_CLASSES.split(), "1.4", "1.5", "1.6", "7A", "7B", "7C", "7E", "9A"},
    "hazardStatement": _series("H{}", _HAZARDS)
    | _series("EUH{:03}", _EU_HAZARDS)
    | _series("AUH{:03}", "1 6 14 18-19 29 31-32 44 66 70-71"),
    "precautionaryStatement": _series("P{}", _PRECAUTIONS),
    "specialProvision": _series("SP{}", _PROVISIONS),
    "countryOfOrigin": set(filter(str.isalpha, map(str, Locale("en").territories))),
    "database": set(_DATABASES.split()),
}
