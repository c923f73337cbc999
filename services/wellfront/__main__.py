from wellfront.cli.main import main

main()
