<sf:RegistroAlta xmlns:sf="https://www2.agenciatributaria.gob.es/static_files/common/internet/dep/aplicaciones/es/aeat/tike/cont/ws/SuministroInformacion.xsd">
  <sf:IDVersion>1.0</sf:IDVersion>
  <sf:IDFactura>
    <sf:IDEmisorFactura>B00000026</sf:IDEmisorFactura>
    <sf:NumSerieFactura>R2026-000001</sf:NumSerieFactura>
    <sf:FechaExpedicionFactura>09-12-2026</sf:FechaExpedicionFactura>
  </sf:IDFactura>
  <sf:RefExterna>01a25b76-2880-76ef-b509-084f00000002</sf:RefExterna>
  <sf:NombreRazonEmisor>Café de Ejemplo SL</sf:NombreRazonEmisor>
  <sf:TipoFactura>R1</sf:TipoFactura>
  <sf:TipoRectificativa>I</sf:TipoRectificativa>
  <sf:FacturasRectificadas>
    <sf:IDFacturaRectificada>
      <sf:IDEmisorFactura>B00000026</sf:IDEmisorFactura>
      <sf:NumSerieFactura>F2026-000001</sf:NumSerieFactura>
      <sf:FechaExpedicionFactura>09-12-2026</sf:FechaExpedicionFactura>
    </sf:IDFacturaRectificada>
  </sf:FacturasRectificadas>
  <sf:DescripcionOperacion>Portes no facturados: Portes</sf:DescripcionOperacion>
  <sf:Destinatarios>
    <sf:IDDestinatario>
      <sf:NombreRazon>Cliente de Ejemplo SA</sf:NombreRazon>
      <sf:NIF>A00000075</sf:NIF>
    </sf:IDDestinatario>
  </sf:Destinatarios>
  <sf:Desglose>
    <sf:DetalleDesglose>
      <sf:Impuesto>01</sf:Impuesto>
      <sf:ClaveRegimen>01</sf:ClaveRegimen>
      <sf:CalificacionOperacion>S1</sf:CalificacionOperacion>
      <sf:TipoImpositivo>21.00</sf:TipoImpositivo>
      <sf:BaseImponibleOimporteNoSujeto>18.00</sf:BaseImponibleOimporteNoSujeto>
      <sf:CuotaRepercutida>3.78</sf:CuotaRepercutida>
    </sf:DetalleDesglose>
  </sf:Desglose>
  <sf:CuotaTotal>3.78</sf:CuotaTotal>
  <sf:ImporteTotal>21.78</sf:ImporteTotal>
  <sf:Encadenamiento>
    <sf:RegistroAnterior>
      <sf:IDEmisorFactura>B00000026</sf:IDEmisorFactura>
      <sf:NumSerieFactura>F2026-000001</sf:NumSerieFactura>
      <sf:FechaExpedicionFactura>09-12-2026</sf:FechaExpedicionFactura>
      <sf:Huella>[signature of invoice]</sf:Huella>
    </sf:RegistroAnterior>
  </sf:Encadenamiento>
  <sf:SistemaInformatico>
    <sf:NombreRazon>Productora de Ejemplo SL</sf:NombreRazon>
    <sf:NIF>B00000018</sf:NIF>
    <sf:NombreSistemaInformatico>Fiscal</sf:NombreSistemaInformatico>
    <sf:IdSistemaInformatico>FI</sf:IdSistemaInformatico>
    <sf:Version>1.0</sf:Version>
    <sf:NumeroInstalacion>01a25b51-8980-765f-893c-e65000000002/1</sf:NumeroInstalacion>
    <sf:TipoUsoPosibleSoloVerifactu>S</sf:TipoUsoPosibleSoloVerifactu>
    <sf:TipoUsoPosibleMultiOT>S</sf:TipoUsoPosibleMultiOT>
    <sf:IndicadorMultiplesOT>N</sf:IndicadorMultiplesOT>
  </sf:SistemaInformatico>
  <sf:FechaHoraHusoGenRegistro>2026-12-09T16:40:00+01:00</sf:FechaHoraHusoGenRegistro>
  <sf:TipoHuella>01</sf:TipoHuella>
  <sf:Huella>[signature of debit-note]</sf:Huella>
</sf:RegistroAlta>
