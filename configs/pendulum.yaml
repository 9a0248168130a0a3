# Swing a pendulum up and hold it there with a weak motor, as in Gymnasium's Pendulum-v1.
# An angle of 0 is upright.
problem:
  constants: {dt: 0.05}
  state:
    angle:
      initial: uniform(-pi, pi)
    speed:
      initial: uniform(-1, 1)
  decisions:
    torque: {min: -2, max: 2}
  let:
    wrapped: mod(angle + pi, 2 * pi) - pi
    new_speed: clip(speed + dt * (15 * sin(angle) + 3 * torque), -8, 8)
  reward: -(wrapped^2 + 0.1 * speed^2 + 0.001 * torque^2)
  next:
    speed: new_speed
    angle: angle + dt * new_speed
  horizon: 200
policy:
  features: [cos(angle), sin(angle), speed]
baselines:
  sac: {type: value, value: -157, source: RL Baselines3 Zoo}
