# The only reward is at a goal that idling never reaches.
problem:
  state:
    x: {initial: "uniform(-0.6, -0.4)"}
    v: 0
  decisions:
    a: {min: -1, max: 1}
  let:
    v1: clip(v + 0.0015 * a - 0.0025 * cos(3 * x), -0.07, 0.07)
    x1: clip(x + v1, -1.2, 0.6)
    done: x1 >= 0.45 and v1 >= 0
  reward: 100 * done - 0.1 * a^2
  next:
    x: x1
    v: if(x1 <= -1.2 and v1 < 0, 0, v1)
  stop: done
  horizon: 999
baselines:
  reference: {type: value, value: 90, source: "Gymnasium's mark for solved; a push of 0.3 along the velocity earns 97.7"}
