# The paper's study with fewer replicates: every relationship, method and figure in a few minutes.
study: quick
power:
  reps: 150
  levels: 8
  relationships_per_job: 8
table1:
  reps: 60
null_distribution:
  reps: 4000
properties:
  reps: 60
  cost_n: [1000, 5000, 10000, 20000, 50000]
  cost_reps: 2
