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

    def in_source?(error)
      syntax_errors(error).any? { |frame| !tests?(frame[:file]) }
    end

    # A helper that has failed half way fails otherwise the second time, as when Rails boots twice.
    def first_like(error)
      helper = frames_of(error).map { |frame| frame[:file] }.reverse.find { |file| tests?(file) && !@files.include?(file) }
      helper ? @by_helper[helper] ||= error : error
    end

    private

    def message_of(error)
      GhostRun.utf8(error.message.to_s[0, 8000])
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
