import { extname } from 'node:path';

// Programs open these as ZIPs, and would find a stream in place of the members that they look for.
const EXTENSIONS = new Set(
  `docx docm dotx dotm xlsx xlsm xlsb xltx xltm xlam pptx pptm ppsx potx vsdx xps oxps odt ods odp odg odf odb ott ots otp
  epub cbz pages numbers key sketch kra ora kmz 3mf usdz jar war ear aar apk aab ipa appx msix xpi crx vsix nupkg whl egg
  pyz npz pk3 love mxl ggb sb3 h5p qgz`.split(/\s+/),
);

const TELLING_MEMBERS = [
  /^\[Content_Types\]\.xml$/i,
  /^mimetype$/,
  /^META-INF\/(MANIFEST\.MF|manifest\.xml|container\.xml|mozilla\.rsa)$/i,
  /^(AndroidManifest\.xml|BundleConfig\.pb|doc\.kml|__main__\.py|Index\/Document\.iwa|EGG-INFO\/PKG-INFO)$/,
  /^[^/]+\.dist-info\/WHEEL$/,
  /^Payload\/[^/]+\.app\//,
];

export function hasDocumentName(path: string): boolean {
  return EXTENSIONS.has(extname(path).slice(1).toLowerCase());
}

/** The member that shows a ZIP to be a document or a package, if one does. */
export function documentMember(paths: Iterable<string>): string | undefined {
  for (const path of paths) if (TELLING_MEMBERS.some((pattern) => pattern.test(path))) return path;
  return undefined;
}
