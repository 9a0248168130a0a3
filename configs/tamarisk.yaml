# Tamarisk invades a river network (Taleghan, Crowley and Dietterich). The dynamics are a Java
# Simulator. Reaches are listed from the headwaters down, and spend the budget in that order.
problem:
  simulator: tamarisk
  constants:
    reaches: 7
    slots: 4
    eradication: 0.85
    restoration: 0.65
    outside_seeds: 10
    outside_chance: 0.1
    money: 3  # about two treatments a year, so it binds
  state:
    invaders: {size: reaches, integer: true, min: 0, max: slots}
    natives: {size: reaches, integer: true, min: 0, max: slots}
  decisions:
    action:
      size: reaches
      choices: [nothing, eradicate, restore, both]
      allowed:
        eradicate: invaders > 0
        restore: invaders + natives < slots
        both: invaders > 0
      budget:
        limit: money
        prices:
          eradicate: 0.5 + 0.5 * invaders
          restore: 0.9
          both: 0.9 + 0.1 * invaders
  horizon: infinite
  discount: 0.9
training: {updates: 1000}
evaluation: {paths: 4096}
baselines:
  restore-upstream:
    type: formula
    decisions:
      action: if(invaders > 0, both, restore)
  eradicate-upstream:
    type: formula
    decisions: {action: eradicate}
  # Only the invaded reach that lies furthest downstream.
  leading-edge:
    type: formula
    decisions:
      action: if(cumsum(invaders) == sum(invaders), eradicate, nothing)
