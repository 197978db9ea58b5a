# frozen_string_literal: true

module GhostRun
  def self.utf8(text)
    bytes = [Encoding::BINARY, Encoding::US_ASCII].include?(text.encoding)
    (bytes ? text.dup.force_encoding("UTF-8") : text).encode("UTF-8", invalid: :replace, undef: :replace).scrub
  end

  # Tells what an exception is, and whose.
  class Errors
    PLACE = /^(?![<(])(.+?):(\d+)(?::|$)/
    INSTALLED = %r{/vendor/|/ruby/\d[\d.]*/(?:bundler/)?gems/}

    def initialize(root, files)
      @root = "#{root}/"
      @files = files
      @folder = Dir.pwd
      @by_helper = {}
    end

    def describe(error, file)
      # Rails prints what is wrong, such as a pending migration, and then exits.
      error = error.cause if error.is_a?(SystemExit) && error.cause
      refused = syntax_errors(error)
      type = refused.any? { |frame| frame[:file] == file } ? "CompileError" : error.class.name
      { type: type, message: message_of(error), frames: refused + frames_of(error) }
    end

    # A test that expects an error catches its own misspelt name too, and then fails as an assertion.
    def mistake_behind(failure, file)
      error = failure.cause || caught_by_matcher(failure)
      error if error.is_a?(NameError) && frames_of(error).dig(0, :file) == file
    end

    def in_source?(error)
      syntax_errors(error).any? { |frame| !tests?(frame[:file]) }
    end

    # A helper that has failed half way fails otherwise the second time, as when Rails boots twice.
    def first_like(error)
      helper = frames_of(error).map { |frame| frame[:file] }.reverse.find { |file| tests?(file) && !@files.include?(file) }
      helper ? @by_helper[helper] ||= error : error
    end

    private

    # RSpec keeps it only as text.
    def caught_by_matcher(failure)
      found = /got #<(NameError|NoMethodError): ?(.*)> with backtrace:\n(.*)/m.match(message_of(failure))
      return unless found

      Object.const_get(found[1]).new(found[2]).tap { |error| error.set_backtrace(found[3].scan(/^ *# (.*)/).flatten) }
    end

    def message_of(error)
      # Ruby 3.1 adds the source line, with marks under it.
      GhostRun.utf8(error.message.to_s[0, 8000]).sub(/\n\n.*\n *\^+$/, "")
    rescue StandardError
      error.class.to_s
    end

    def frames_of(error)
      places(error.backtrace || []).first(200)
    end

    def syntax_errors(error)
      return [] unless error.is_a?(SyntaxError)

      places(message_of(error).lines).select { |frame| frame[:file].end_with?(".rb") && File.file?(frame[:file]) }
    end

    def places(lines)
      lines.map { |line| PLACE.match(GhostRun.utf8(line)) }.compact
           .map { |place| { file: File.absolute_path(place[1], @folder), line: place[2].to_i } }
           .select { |frame| own?(frame[:file]) }
    end

    def own?(file)
      file.start_with?(@root) && !"/#{file.delete_prefix(@root)}".match?(INSTALLED)
    end

    def tests?(file)
      @files.include?(file) || file.delete_prefix("#{@folder}/").match?(%r{\A(?:spec|tests?)/})
    end
  end
end
