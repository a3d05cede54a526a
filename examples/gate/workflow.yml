name: plan
on: [push, pull_request]
jobs:
  check:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: OWNER/slotproof@main
        with:
          instance: network.json
          plan: plan.json
          max-span: 8
          junit: slotproof.xml
          html: slotproof.html
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: slotproof
          path: slotproof.*
