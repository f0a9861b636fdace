from catalog.models.articles import Article, ArticleLabel, ArticleWarehouse, FormerCode
from catalog.models.attachments import Attachment, Relation
from catalog.models.attributes import (
    Attribute,
    AttributeGroup,
    AttributeOption,
    AttributeValue,
    VariantAxis,
)
from catalog.models.categories import ArticleCategory, Category, CategoryTree, Requirement
from catalog.models.delistings import Delisting
from catalog.models.filters import Dismissal, SavedFilter
from catalog.models.history import Changeset, Proposal, ReferenceRevision, Revision
from catalog.models.jobs import Job, Process
from catalog.models.lists import Label, Language, Season, Warehouse
from catalog.models.logistics import LogisticsUnit
from catalog.models.parties import Party
from catalog.models.profiles import ImportProfile
from catalog.models.rates import PriceList, Rate
from catalog.models.state import CatalogState

__all__ = [
    "Article",
    "ArticleCategory",
    "ArticleLabel",
    "ArticleWarehouse",
    "Attachment",
    "Attribute",
    "AttributeGroup",
    "AttributeOption",
    "AttributeValue",
    "CatalogState",
    "Category",
    "CategoryTree",
    "Changeset",
    "Delisting",
    "Dismissal",
    "FormerCode",
    "ImportProfile",
    "Job",
    "Label",
    "Language",
    "LogisticsUnit",
    "Party",
    "PriceList",
    "Process",
    "Proposal",
    "Rate",
    "ReferenceRevision",
    "Relation",
    "Requirement",
    "Revision",
    "SavedFilter",
    "Season",
    "VariantAxis",
    "Warehouse",
]
