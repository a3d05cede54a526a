name: slotproof
description: Check a routing and spectrum plan, and annotate each violation at its file and line.
branding:
  icon: check-square
  color: blue

inputs:
  plan:
    description: The plan to judge.
    required: true
  instance:
    description: The network and its demands. Without it, only what the plan alone shows is checked.
  network:
    description: The topology, where it is a file apart.
  certificate:
    description: A certificate, in place of any in the plan.
  max-span:
    description: Fail if the span is above this many slots.
  minimise:
    description: The objective that max-gap and require-optimal speak of. By default the cost, or else the span.
  max-gap:
    description: Fail if the objective is more than this percentage above the certified bound.
  max-blocking:
    description: Fail if more than this percentage of the requests is blocked.
  strict:
    description: Give no verdict if a file has a field that is not known, or an assumption may change it (true or false).
    default: "false"
  require-optimal:
    description: Fail unless the plan is certified optimal (true or false).
    default: "false"
  allow-blocked:
    description: Accept demands that the plan lists as blocked (true or false).
    default: "false"
  keep-routes:
    description: Count a bound that holds only for the plan's own routes (true or false).
    default: "false"
  junit:
    description: Where to write JUnit XML.
  html:
    description: Where to write the report page.
  args:
    description: More arguments for `slotproof check`, one on each line.
  python-version:
    description: The Python that runs slotproof. The job's own Python is left as it is.
    default: "3.11"

outputs:
  exit-code:
    description: 0 holds, 1 does not hold, 2 bad usage or unreadable input, 3 undecided.
    value: ${{ steps.check.outputs.exit-code }}

runs:
  using: composite
  steps:
    - id: python
      uses: actions/setup-python@v5
      with:
        python-version: ${{ inputs.python-version }}
        update-environment: false

    - id: install
      name: Install the checker
      shell: bash
      env:
        PYTHON: ${{ steps.python.outputs.python-path }}
      run: |
        # setup-python leaves the job's environment alone, and so does not say where libpython is. Its Python
        # finds that by itself only in the usual tool cache, and a container job has the cache elsewhere.
        libraries="$(dirname "$(dirname "$PYTHON")")/lib"
        export LD_LIBRARY_PATH="$libraries${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"
        echo "libraries=$libraries" >> "$GITHUB_OUTPUT"
        venv="$RUNNER_TEMP/slotproof-venv"
        "$PYTHON" -I -m venv "$venv"
        python="$venv/bin/python"
        [ -e "$python" ] || python="$venv/Scripts/python.exe"
        "$python" -I -m pip install --quiet --disable-pip-version-check "$GITHUB_ACTION_PATH/checker"
        echo "python=$python" >> "$GITHUB_OUTPUT"

    # Inputs arrive as variables and are never pasted into the script, so no file name can run as code.
    - id: check
      name: Check the plan
      shell: bash
      env:
        PYTHON: ${{ steps.install.outputs.python }}
        LIBRARIES: ${{ steps.install.outputs.libraries }}
        PLAN: ${{ inputs.plan }}
        INSTANCE: ${{ inputs.instance }}
        NETWORK: ${{ inputs.network }}
        CERTIFICATE: ${{ inputs.certificate }}
        MAX_SPAN: ${{ inputs.max-span }}
        MINIMISE: ${{ inputs.minimise }}
        MAX_GAP: ${{ inputs.max-gap }}
        MAX_BLOCKING: ${{ inputs.max-blocking }}
        STRICT: ${{ inputs.strict }}
        REQUIRE_OPTIMAL: ${{ inputs.require-optimal }}
        ALLOW_BLOCKED: ${{ inputs.allow-blocked }}
        KEEP_ROUTES: ${{ inputs.keep-routes }}
        JUNIT: ${{ inputs.junit }}
        HTML: ${{ inputs.html }}
        ARGS: ${{ inputs.args }}
      run: |
        refuse() {
          echo "::error title=slotproof::$1"
          echo "exit-code=2" >> "$GITHUB_OUTPUT"
          exit 2
        }
        option() { [ -z "$2" ] || arguments+=("--$1=$2"); }
        switch() {
          case "$2" in
            true) arguments+=("--$1") ;;
            false) ;;
            *) refuse "The input $1 must be true or false." ;;
          esac
        }
        [ -n "$PLAN" ] || refuse "The input plan is missing. Name the file to check."

        arguments=(--annotations)
        option network "$NETWORK"
        option certificate "$CERTIFICATE"
        option max-span "$MAX_SPAN"
        option minimise "$MINIMISE"
        option max-gap "$MAX_GAP"
        option max-blocking "$MAX_BLOCKING"
        option junit "$JUNIT"
        option html "$HTML"
        switch strict "$STRICT"
        switch require-optimal "$REQUIRE_OPTIMAL"
        switch allow-blocked "$ALLOW_BLOCKED"
        switch keep-routes "$KEEP_ROUTES"
        while IFS= read -r line; do
          [ -z "$line" ] || arguments+=("$line")
        done <<< "$ARGS"

        log="$RUNNER_TEMP/slotproof.log"
        code=0
        LD_LIBRARY_PATH="$LIBRARIES${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}" \
          "$PYTHON" -I -X utf8 -m slotproof check "${arguments[@]}" -- ${INSTANCE:+"$INSTANCE"} "$PLAN" \
          > "$log" 2>&1 || code=$?
        cat "$log"
        # Indented, the text is a code block that no name can break out of.
        { printf '### slotproof\n\n'; sed -n '/^::/d; 1,200s/^/    /p' "$log"; } >> "$GITHUB_STEP_SUMMARY"
        echo "exit-code=$code" >> "$GITHUB_OUTPUT"
        exit "$code"
