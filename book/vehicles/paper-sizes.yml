# sgtools run vehicles -f book/vehicles/paper-sizes.yml
# The paper simulates 2e5 distances and loads, and 1e5 cells. It has no whole networks.
samples: 200000
cells: 100000
networks: 400
sgtools:
  format_version: 1
