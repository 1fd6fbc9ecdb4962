# A wing's lift, which drops by 35% past a critical angle.

input "alpha" { distribution = uniform(4, 16) }
input "crit" { distribution = normal(14, 0.8) }
input "slope" { distribution = normal(0.1, 0.004) }
input "v" { distribution = normal(50, 3) }
input "rho" { distribution = uniform(1.0, 1.25) }

model "f" {
  output "y" { value = 0.5 * rho * v * v * slope * alpha * (1 - 0.35 * (alpha > crit)) }
}
