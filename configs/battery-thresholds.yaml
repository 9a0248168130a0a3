# The battery on recorded prices, under two thresholds: charge below one, discharge above the other.
# Pass the file with --data.
extends: battery-prices.yaml
policy:
  type: formula
  features: null
  parameters: {buy: 20, sell: 150}
  decisions:
    flow: if(price < buy, power, if(price > sell, -power, 0))
