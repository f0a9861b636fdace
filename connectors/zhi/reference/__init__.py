"""Labels, attributes and their groups, parties, category trees and relations by attribute."""
