"""The columns and words that several tables share, in English, Spanish, Portuguese and German."""

from ..ontology.concept import MAX_PERIODS
from .tables import Column

SELLING = (
    *("sell", "seller", "selling", "sale", "supply", "offer", "ask"),
    *("venta", "venda", "vender", "vendedor", "verkauf", "verkaufen", "verkäufer"),
    *("oferta", "angebot"),
)
BUYING = (
    *("buy", "buyer", "buying", "purchase", "demand", "bid"),
    *("compra", "comprar", "comprador", "demanda", "procura", "kauf", "kaufen", "käufer"),
    *("einkauf", "nachfrage"),
)

DAY = Column("day", "date", required=False, aliases=("date", "día", "fecha", "data", "datum"))
MARKET = Column("market", required=False, default="", aliases=("mercado", "markt"))
PLAYER = Column("player", aliases=("agent", "agente", "participant", "participante", "teilnehmer"))
UNIT = Column("unit", required=False, default="", aliases=("unidad", "unidade"))
ZONE = Column("zone", required=False, default="", aliases=("zona",))
PERIOD = Column(
    "period",
    "period",
    aliases=("periodo", "periode", "hour", "hora", "stunde"),
    minimum=1,
    maximum=MAX_PERIODS,
)
QUANTITY = Column("quantity", "power", aliases=("volume", "cantidad", "quantidade", "menge"))
CAPACITY = Column("capacity", "power", aliases=("capacidad", "capacidade", "kapazität"))
