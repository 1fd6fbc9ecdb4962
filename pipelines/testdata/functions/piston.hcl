# The cycle time of a piston (Kenett and Zacks), as in Wong, Seshadri and Parks,
# "Extremum Sensitivity Analysis with Polynomial Monte Carlo Filtering".

input "M" { distribution = uniform(30, 60) }
input "S" { distribution = uniform(0.005, 0.020) }
input "V0" { distribution = uniform(0.002, 0.010) }
input "k" { distribution = uniform(1000, 5000) }
input "P0" { distribution = uniform(90000, 110000) }
input "Ta" { distribution = uniform(290, 296) }
input "T0" { distribution = uniform(340, 360) }

model "f" {
  let {
    gas = P0 * V0 * Ta / T0
    A   = P0 * S + 19.62 * M - k * V0 / S
    V   = S / (2 * k) * (sqrt(pow(A, 2) + 4 * k * gas) - A)
  }
  output "y" { value = 2 * pi * sqrt(M / (k + pow(S, 2) * gas / pow(V, 2))) }
}
