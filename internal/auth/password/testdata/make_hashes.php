<?php
// Prints one JSON object a line. See README.md.
$argon = ['memory_cost' => 64, 'time_cost' => 2, 'threads' => 1];
$formats = [
    'bcrypt' => [PASSWORD_BCRYPT, ['cost' => 4]],
    'argon2i' => [PASSWORD_ARGON2I, $argon],
    'argon2id' => [PASSWORD_ARGON2ID, ['threads' => 2] + $argon],
];
foreach ($formats as $format => [$algorithm, $options]) {
    foreach (file(__DIR__ . '/passwords.txt', FILE_IGNORE_NEW_LINES) as $password) {
        echo json_encode([
            'made_by' => 'PHP ' . PHP_VERSION,
            'format' => $format,
            'password' => $password,
            'hash' => password_hash($password, $algorithm, $options),
        ]), "\n";
    }
}
