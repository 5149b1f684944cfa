"""What serving needs: settings, stores, background jobs and HTTP."""
