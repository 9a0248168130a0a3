# The fixed-cost inventory under a rule that anyone can read: at or below s, order up to S.
# Its parameters meet a comparison, so they are tuned by SPSA, here from a poor start.
extends: fixed-cost.yaml
policy:
  type: formula
  parameters: {s: 25, S: 90}
  decisions:
    place: if(stock <= s, order, wait)
    quantity: S - stock
baselines: {s-S: null}
