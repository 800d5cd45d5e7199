listeners:
  - port: 80
    routes:
      - retry_on: [502, 200]
        upstreams:
          - address: 192.0.2.10:8080
            weight: 0
          - adress: 192.0.2.11:8080
  - tls:
      key: hunter2
    routes: []
