from storematch.cli import main

main()
