"""The hub's words for the code lists of ETIM xChange."""

from catalog.measures import MEASURES


def pairs(text: str) -> dict[str, str]:
    words = text.split()
    return dict(zip(words[::2], words[1::2], strict=True))


_MEASURES = """
    piece pair dozen mg g kg t oz lb ton_uk ml l hl mm3 cm3 m3 in3 ft3 mm cm m in ft yd mi
    mm2 cm2 m2
"""
# Never through the hub's own look-up of units: here KG is a keg, CL a coil, and a kilometre KTM.
MEASURE_CODES = {MEASURES[code].unece: code for code in _MEASURES.split()} | {"KTM": "km"}
_CONTAINERS = pairs("""
    BE bundle  BG bag  BO bottle  BX box  CA can  CI canister  CL coil  CQ cartridge  CR crate
    CS case  CT carton  D99 sleeve  DR drum  KG keg  PA packet  PF pallet  PK pack  PL pail
    PU tray  RG ring  RL reel  RO roll  SA sack  SET set  TN tin  TU tube  Z2 chest  Z3 cask
""")
ORDER_UNITS = (
    MEASURE_CODES
    | _CONTAINERS
    | pairs("ST sheet  ANN year  WEE week  DAY day  HUR hour  MIN minute  SEC second")
)
PACKING_UNITS = _CONTAINERS | pairs(
    "C62 piece  PR pair  BJ bucket  BR bar  CY cylinder  EV envelope  NE unpacked  WR wrap"
)
ATTACHMENT_TYPES = pairs("""
    ATX001 certificate  ATX002 model_3d  ATX003 data_sheet  ATX004 declaration  ATX010 diagram
    ATX011 drawing  ATX012 energy_label  ATX013 lca_document  ATX014 logo  ATX015 main_picture
    ATX016 manual  ATX017 marketing  ATX018 picture  ATX019 safety_data_sheet  ATX020 video
    ATX021 warranty  ATX022 software  ATX023 view_360  ATX024 product_page
    ATX025 spare_parts_list  ATX026 environmental_label  ATX099 other
""")
RELATION_TYPES = pairs("""
    ACCESSORY accessory  CONSISTS_OF consists_of  CONSUMABLES consumable  CROSS-SELLING cross_sell
    MAIN_PRODUCT main_product  MANDATORY mandatory  PREDECESSOR predecessor  SELECT select
    REFURBISHED refurbished  SIMILAR similar  SPAREPART spare_part  SUCCESSOR successor
    UPSELLING upsell  USED used  OTHER other
""")
