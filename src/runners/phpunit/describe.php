<?php

echo "\n", json_encode([
    'php' => PHP_BINARY,
    'version' => PHP_VERSION,
    'ini' => (string) php_ini_loaded_file(),
    'parts' => array_merge(
        [ini_get('extension_dir'), PHP_LIBDIR],
        array_map('trim', explode(',', (string) php_ini_scanned_files())),
        explode(PATH_SEPARATOR, get_include_path())
    ),
]);
