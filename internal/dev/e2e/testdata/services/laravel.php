<?php
// Serves a page behind the manual's middleware, and opens it with each token on standard input.
error_reporting(E_ALL & ~E_DEPRECATED);
require 'Illuminate/autoload.php';
require 'GuzzleHttp/autoload.php';
require __DIR__.'/snippet.php';

$app = new Illuminate\Foundation\Application(__DIR__);
$app->instance('config', new Illuminate\Config\Repository([
    'services' => ['miftah' => ['url' => getenv('MIFTAH_PUBLIC_URL'), 'token' => getenv('MIFTAH_SERVICE_TOKEN')]],
]));
Illuminate\Support\Facades\Facade::setFacadeApplication($app);
$app['router']->get('/', fn () => request()->attributes->get('caller')['sub'])->middleware(Miftah::class);

while (($line = fgets(STDIN)) !== false) {
    $token = trim($line);
    $request = Illuminate\Http\Request::create('/', server: $token ? ['HTTP_AUTHORIZATION' => "Bearer $token"] : []);
    $app->instance('request', $request);
    try {
        $reply = $app['router']->dispatch($request);
        echo $reply->getStatusCode(), ' ', $reply->getContent(), "\n";
    } catch (Symfony\Component\HttpKernel\Exception\HttpException $e) {
        echo $e->getStatusCode(), "\n";
    }
}
