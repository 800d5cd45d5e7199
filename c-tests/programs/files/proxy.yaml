listeners:
  - port: 80
    routes:
      - upstreams: &shop
          - address: 192.0.2.10:8080
            weight: 3
          - address: 192.0.2.11:8080
  - port: 443
    tls:
      certificate: certificates/shop.pem
      key_file: proxy.key
    routes:
      - match: {prefix: /search}
        timeout: 2.5s
        retry_on: [502, 503]
        headers:
          X-Forwarded-Proto: https
          Cache-Control: no-store, private
          X.Trace: on
        upstreams:
          address: 192.0.2.20:9200
      - retry_on: []
        upstreams: *shop
