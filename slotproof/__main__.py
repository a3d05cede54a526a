from slotproof.cli import main

main()
