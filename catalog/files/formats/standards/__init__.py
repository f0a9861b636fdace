"""What BMEcat and ETIM xChange share: both describe trade items as trees."""
