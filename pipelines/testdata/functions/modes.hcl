# The worst of three failure modes: a kink wherever one takes over from another.

input "P" { distribution = lognormal(2.2914597885266357, 0.14916638004195099) }
input "Q" { distribution = gumbel(4, 0.6) }
input "t" { distribution = normal(1, 0.05) }
input "w" { distribution = uniform(0.9, 1.1) }
input "E" { distribution = normal(1, 0.06) }
input "fy" { distribution = lognormal(-0.0031898034820195134, 0.07987244183095335) }

model "f" {
  output "y" { value = max(P / (12 * t * w * fy), Q / (5.2 * t * t * fy), (P + Q) / (17 * E * pow(t, 3) * w)) }
}
