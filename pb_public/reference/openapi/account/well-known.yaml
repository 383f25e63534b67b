paths:
  /.well-known/assetlinks.json:
    get:
      operationId: getAssetLinks
      tags: [Apps]
      summary: Name the Android apps
      description: Served only while `MIFTAH_PASSKEY_ANDROID_APPS` is set.
      x-bare: true
      responses:
        '200':
          description: A statement for each app.
          content:
            application/json:
              schema:
                type: array
                items: !exact
                  properties:
                    relation: {type: array, items: {type: string, example: delegate_permission/common.get_login_creds}}
                    target: !exact
                      properties:
                        namespace: {type: string, enum: [android_app]}
                        package_name: {type: string, example: com.example.app}
                        sha256_cert_fingerprints: {type: array, items: {type: string}}

  /.well-known/apple-app-site-association:
    get:
      operationId: getAppleAssociation
      tags: [Apps]
      summary: Name the iOS apps
      description: Served only while `MIFTAH_PASSKEY_IOS_APPS` is set.
      x-bare: true
      responses:
        '200':
          description: The apps that may use this domain's credentials.
          content:
            application/json:
              schema: !exact
                properties:
                  webcredentials: !exact
                    properties:
                      apps: {type: array, items: {type: string, example: TEAMID.com.example.app}}
