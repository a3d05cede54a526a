"""From what the files say to a verdict: file -> Reading -> Case -> checker -> Verdict.

`case` joins the readings into the exact instance and plan to be judged, and `verdicts` puts them before the
checker. Nothing else calls the checker's entry points. `format_rules` lists the few rules that are applied
here and not there. Nothing here deletes or rewrites a violation.
"""
