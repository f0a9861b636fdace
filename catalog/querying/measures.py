"""Which of its parent's weights and sizes a variant inherits, in SQL.

It follows `catalog.documents.inheritance`.
"""

from django.db.models import Case, F, FloatField, Q, When
from django.db.models.functions import Abs, Cast
from django.db.models.lookups import Exact, GreaterThan

from catalog.documents.inheritance import MEASURED, UNSETTLES
from catalog.measures import MEASURES, Dimension
from catalog.querying.expressions import Expression


def inherited_measure(name: str, value: Expression, variant: str = "") -> Expression:
    """`value`, the parent's, unless it does not hold for the variant at the path `variant`."""
    if name not in MEASURED:
        return value
    own, parent = variant, f"{variant}parent__"
    unfit = [When(_is_resized(own, parent), then=None)]
    for stated, measures in UNSETTLES.items():
        if name in measures and (not variant or name.endswith("_kg")):
            difference = Abs(F(own + stated) - F(parent + stated))
            unfit.append(When(GreaterThan(difference, 0), then=None))
    return Case(*unfit, default=value)


def _is_resized(own: str, parent: str) -> Q:
    def differ(first: Expression, second: Expression) -> Q:
        return Q(GreaterThan(Abs(first - second), second * 1e-9))

    mass, weight = _content(own, Dimension.MASS), Cast(f"{parent}net_weight_kg", FloatField())
    # A parent that states no content is measured by its weight.
    by_weight = Q(GreaterThan(mass, 0.0), **{f"{parent}content_unit": ""}) & differ(mass, weight)
    contents = (differ(_content(own, each), _content(parent, each)) for each in Dimension)
    return Q(by_weight, *contents, _connector=Q.OR)


def _content(article: str, dimension: Dimension) -> Expression:
    """In the dimension's own unit. It is zero for another dimension, and NULL for no content."""
    sizes = [
        When(Exact(F(f"{article}content_unit"), code), then=float(measure.size))
        for code, measure in MEASURES.items()
        if measure.dimension is dimension
    ]
    return Cast(f"{article}content_quantity", FloatField()) * Case(*sizes, default=0.0)
