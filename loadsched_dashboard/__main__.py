import sys

from loadsched_dashboard.launcher import main

if __name__ == "__main__":
    sys.exit(main())
