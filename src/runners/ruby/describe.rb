# frozen_string_literal: true

require "json"

puts JSON.generate(
  ruby: RbConfig.ruby,
  version: RUBY_VERSION,
  libraries: [RbConfig::CONFIG["libdir"], *$LOAD_PATH],
  gemHome: Gem.dir,
  gemPath: Gem.path,
  bundleFolder: File.join(Gem.ruby_engine, RbConfig::CONFIG["ruby_version"])
)
