# A Python script as the model: what decides how far a ball flies?
# script.py reads inputs.json and prints its outputs as JSON. Needs python3.

variable "runs" { default = 100 }

input "speed" {
  distribution = normal(30, 1.5)
  unit         = "m/s"
}
input "angle" {
  distribution = uniform(30, 50)
  unit         = "°"
}
input "drag" {
  distribution = uniform(0.004, 0.008)
  unit         = "1/m"
  description  = "Deceleration over the square of the air speed"
}
input "wind" {
  distribution = normal(0, 2)
  unit         = "m/s"
  description  = "Tail wind"
}

model "ball" {
  command = ["python3", "script.py"] # editing script.py reruns every point
  timeout = "1m"

  output "distance" { unit = "m" }
  output "flight" { unit = "s" }
}

# A larger --var runs=N pays only for the new points.
sample "train" { n = var.runs }
evaluate "train" {
  from  = sample.train
  model = model.ball
}
fit "global" {
  from   = evaluate.train
  degree = 3
}
indices "global" { from = fit.global }
