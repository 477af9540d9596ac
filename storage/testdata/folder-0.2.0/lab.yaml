name: Example Emissions Lab
zone: America/Los_Angeles
