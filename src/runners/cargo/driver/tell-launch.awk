# Does what tell-launch.ts does. Cargo starts it once for each program of tests, and Node takes long to start.
BEGIN {
  for (code = 1; code < 32; code++) escapes[sprintf("%c", code)] = sprintf("\\u%04x", code)
  escapes["\""] = "\\\""
  escapes["\\"] = "\\\\"
  for (name in ENVIRON) {
    variables = variables separator quote(name) ":" quote(ENVIRON[name])
    separator = ","
  }
  print "{\"reason\":\"ghost-launch\",\"executable\":" quote(ARGV[1]) ",\"env\":{" variables "}}"
}

function quote(text,    at, character, quoted) {
  for (at = 1; at <= length(text); at++) {
    character = substr(text, at, 1)
    quoted = quoted ((character in escapes) ? escapes[character] : character)
  }
  return "\"" quoted "\""
}
