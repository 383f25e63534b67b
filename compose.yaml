services:
  miftah:
    build: .
    restart: unless-stopped
    ports:
      - 127.0.0.1:8090:8090 # for a proxy on this machine
    env_file:
      - path: .env
        required: false
    volumes:
      - data:/data
    cap_drop: [ALL]
    security_opt: [no-new-privileges:true]
    stop_grace_period: 30s # requests in flight get 20 seconds

volumes:
  data:
