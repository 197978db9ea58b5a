# frozen_string_literal: true

module GhostRun
  # The single tests that are asked for. See runners/process/runner-message.ts.
  class Selection
    def initialize(path)
      @path = path
    end

    def narrows?(file)
      titles.key?(file)
    end

    # `title` is the test's suites, and then its name.
    def include?(file, title)
      !narrows?(file) || titles[file].include?(title.map { |part| GhostRun.utf8(part) })
    end

    private

    # Not before the tests have loaded: the project may ask for another version of json.
    def titles
      return {} unless @path

      @titles ||= begin
        require "json"
        JSON.parse(File.read(@path, encoding: "UTF-8"))
      end
    end
  end
end
