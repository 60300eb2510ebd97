from acsf_ctrl.cli import main

raise SystemExit(main())
