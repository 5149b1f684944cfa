web: gunicorn app:server
worker: celery --app loadsched_dashboard.worker worker
